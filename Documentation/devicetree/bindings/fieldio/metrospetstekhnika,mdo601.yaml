# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/fieldio/metrospetstekhnika,mdo601.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Metrospetstekhnika MDO-601 output modules

maintainers:
  - fieldio maintainers <fieldio@example.org>

description:
  Modules with eight outputs and eight overheat flags on a CAN bus. The node
  stands for the bus, and the modules are its children.

allOf:
  - $ref: outputs.yaml#

properties:
  compatible:
    const: metrospetstekhnika,mdo601

  '#address-cells':
    const: 1

  '#size-cells':
    const: 0

  gpio-controller: false
  '#gpio-cells': false

  can-controller:
    $ref: /schemas/types.yaml#/definitions/phandle
    description: The controller on the bus. Its first interface is used.

  fieldio,reconnect:
    type: boolean
    description:
      The modules stay, offline, while the controller has no interface. Without
      this they are removed, and added again when it is back.

  fieldio,timeout-ms:
    minimum: 1
    maximum: 10000
    description:
      How long to wait for each report. The default is 250, or 1200 when
      following another producer of SYNC.

  metrospetstekhnika,sync-id:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 255
    default: 0x80
    description: The CAN identifier of SYNC.

  metrospetstekhnika,sync-period-ms:
    maximum: 900
    default: 100
    description: The period of SYNC, or 0 if another node produces it.

  metrospetstekhnika,transmission-mode:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [ sync, fault-set, fault-clear ]
    default: sync
    description: The default for the modules.

patternProperties:
  '@[0-9a-f]+$':
    type: object
    $ref: outputs.yaml#
    unevaluatedProperties: false

    properties:
      reg:
        items:
          - minimum: 2
            maximum: 63

      fieldio,serial-number:
        $ref: /schemas/types.yaml#/definitions/string
        pattern: '^[0-9a-fA-F]{12}$'
        description: Any other device at this address is left alone.

      gpio-line-names:
        minItems: 1
        maxItems: 16

      metrospetstekhnika,transmission-mode:
        $ref: /schemas/types.yaml#/definitions/string
        enum: [ sync, fault-set, fault-clear ]
        description:
          Whether the module reports on SYNC, when an output overheats, or when
          that ends.

    required:
      - reg

required:
  - compatible
  - can-controller
  - '#address-cells'
  - '#size-cells'

unevaluatedProperties: false

examples:
  - |
    outputs {
        compatible = "metrospetstekhnika,mdo601";
        can-controller = <&can0>;
        metrospetstekhnika,sync-id = <0x90>;
        metrospetstekhnika,sync-period-ms = <200>;
        #address-cells = <1>;
        #size-cells = <0>;

        gpio@2 {
            reg = <2>;
            label = "door";
            gpio-controller;
            #gpio-cells = <2>;
        };

        gpio@3 {
            reg = <3>;
            metrospetstekhnika,transmission-mode = "fault-set";
        };
    };
