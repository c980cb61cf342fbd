# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/fieldio/shtrih-m,power-interrupter.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Shtrih-M Power_Interrupter relay boards

maintainers:
  - fieldio maintainers <fieldio@example.org>

description:
  Boards with four relays on RS-485. The UART's child stands for the cable, and
  the boards are its children. Without '#address-cells' it is itself a lone
  board at the factory address, 0x40.

allOf:
  - $ref: serial-port.yaml#
  - $ref: outputs.yaml#
  - if:
      required:
        - '#address-cells'
    then:
      properties:
        gpio-controller: false
        '#gpio-cells': false

properties:
  compatible:
    const: shtrih-m,power-interrupter

  '#address-cells':
    const: 1

  '#size-cells':
    const: 0

  fieldio,serial-number:
    $ref: /schemas/types.yaml#/definitions/string
    pattern: '^[0-9a-fA-F]{16}$'
    description: Any other device at this address is left alone.

  gpio-line-names:
    minItems: 1
    maxItems: 4

patternProperties:
  '@[0-9a-f]+$':
    type: object
    $ref: outputs.yaml#
    unevaluatedProperties: false

    properties:
      reg:
        items:
          - minimum: 0
            maximum: 255

      fieldio,serial-number:
        $ref: /schemas/types.yaml#/definitions/string
        pattern: '^[0-9a-fA-F]{16}$'
        description: Any other device at this address is left alone.

      gpio-line-names:
        minItems: 1
        maxItems: 4

    required:
      - reg

required:
  - compatible

unevaluatedProperties: false

examples:
  - |
    serial {
        cable {
            compatible = "shtrih-m,power-interrupter";
            current-speed = <19200>;
            fieldio,on-return = "restore";
            #address-cells = <1>;
            #size-cells = <0>;

            gpio@1 {
                reg = <1>;
                label = "rack";
                gpio-controller;
                #gpio-cells = <2>;
                gpio-line-names = "fan", "pump", "lamp", "horn";
                fieldio,on-release = "off";
            };

            gpio@2 {
                reg = <2>;
                label = "shelf";
            };
        };
    };

  - |
    serial {
        gpio {
            compatible = "shtrih-m,power-interrupter";
            label = "rack";
            gpio-controller;
            #gpio-cells = <2>;
        };
    };
