# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/fieldio/radiocomm,lna-psu.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Radiocomm LNA power supplies

maintainers:
  - fieldio maintainers <fieldio@example.org>

description:
  Supplies with 16 outputs and 16 fault inputs on RS-485. The UART's child
  stands for the cable, and the supplies are its children.

allOf:
  - $ref: serial-port.yaml#
  - $ref: outputs.yaml#

properties:
  compatible:
    const: radiocomm,lna-psu

  '#address-cells':
    const: 1

  '#size-cells':
    const: 0

  gpio-controller: false
  '#gpio-cells': false

  radiocomm,host-address:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 254
    default: 0
    description: The host's own address, which no supply may have.

patternProperties:
  '@[0-9a-f]+$':
    type: object
    $ref: outputs.yaml#
    unevaluatedProperties: false

    properties:
      reg:
        items:
          - minimum: 1
            maximum: 254

      fieldio,serial-number:
        $ref: /schemas/types.yaml#/definitions/string
        pattern: '^[0-9a-fA-F]{8}$'
        description: Any other device at this address is left alone.

      gpio-line-names:
        minItems: 1
        maxItems: 32

    required:
      - reg

required:
  - compatible
  - '#address-cells'
  - '#size-cells'

unevaluatedProperties: false

examples:
  - |
    serial {
        cable {
            compatible = "radiocomm,lna-psu";
            current-speed = <115200>;
            radiocomm,host-address = <200>;
            #address-cells = <1>;
            #size-cells = <0>;

            gpio@5 {
                reg = <5>;
                label = "mast";
                gpio-controller;
                #gpio-cells = <2>;
            };
        };
    };
