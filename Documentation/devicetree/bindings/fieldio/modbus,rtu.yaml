# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/fieldio/modbus,rtu.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Modbus RTU relay boards

maintainers:
  - fieldio maintainers <fieldio@example.org>

description:
  Boards with coils and discrete inputs on RS-485. The UART's child stands for
  the cable, and the boards are its children.

allOf:
  - $ref: serial-port.yaml#
  - $ref: outputs.yaml#

properties:
  compatible:
    const: modbus,rtu

  '#address-cells':
    const: 1

  '#size-cells':
    const: 0

  gpio-controller: false
  '#gpio-cells': false

  fieldio,stop-bits:
    enum: [ 1, 2 ]
    default: 1
    description: A second one is sent as idle time between the bytes.

patternProperties:
  '@[0-9a-f]+$':
    type: object
    $ref: outputs.yaml#
    unevaluatedProperties: false

    properties:
      reg:
        items:
          - minimum: 1
            maximum: 247

      modbus,outputs:
        $ref: /schemas/types.yaml#/definitions/uint32
        minimum: 1
        maximum: 64
        description: How many coils to use as outputs.

      modbus,first-coil:
        $ref: /schemas/types.yaml#/definitions/uint32
        maximum: 65535
        default: 0
        description: The first one's address on the wire.

      modbus,inputs:
        $ref: /schemas/types.yaml#/definitions/uint32
        maximum: 32
        default: 0
        description: How many discrete inputs to use.

      modbus,first-input:
        $ref: /schemas/types.yaml#/definitions/uint32
        maximum: 65535
        default: 0
        description: The first one's address on the wire.

      modbus,writes:
        $ref: /schemas/types.yaml#/definitions/string
        enum: [ auto, single, multiple ]
        default: auto
        description:
          Use only function 05h or only 0Fh, for a board that mishandles the
          other.

    required:
      - reg
      - modbus,outputs

required:
  - compatible
  - '#address-cells'
  - '#size-cells'

unevaluatedProperties: false

examples:
  - |
    serial {
        cable {
            compatible = "modbus,rtu";
            current-speed = <9600>;
            fieldio,stop-bits = <2>;
            #address-cells = <1>;
            #size-cells = <0>;

            gpio@1 {
                reg = <1>;
                label = "pumps";
                modbus,outputs = <8>;
                modbus,inputs = <8>;
                gpio-controller;
                #gpio-cells = <2>;
            };
        };
    };
