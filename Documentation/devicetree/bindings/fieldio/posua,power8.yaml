# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/fieldio/posua,power8.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: POSua MPOS-POWER8 and KE relay units

maintainers:
  - fieldio maintainers <fieldio@example.org>

description:
  Up to 64 relays on RS-232. The unit is the UART's child.

allOf:
  - $ref: serial-port.yaml#
  - $ref: outputs.yaml#
  - if:
      properties:
        compatible:
          const: posua,power8
    then:
      properties:
        posua,channels: false

properties:
  compatible:
    description: The first speaks the MposPWR protocol, and the second KE.
    enum:
      - posua,power8
      - posua,power8-ke

  posua,channels:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 64
    description:
      The number of relays, which KE cannot tell. Without it the first 8 are
      used. With it, switching all lines the same way switches every relay that
      the unit has, so it must not be too low.

required:
  - compatible

unevaluatedProperties: false

examples:
  - |
    serial {
        gpio {
            compatible = "posua,power8";
            current-speed = <9600>;
            parity = "even";
            label = "hall";
            fieldio,invert = <8>;
            fieldio,interlock = <1 2 0>, <3 4>;
            fieldio,min-off = <1 700>, <2 700>;
            fieldio,stagger-ms = <100>;
            fieldio,max-on = <5 60000>;
            fieldio,initial = <6 1>, <0 0>;
            gpio-controller;
            #gpio-cells = <2>;
        };
    };

  - |
    serial {
        gpio {
            compatible = "posua,power8-ke";
            posua,channels = <16>;
            fieldio,poll-ms = <5000>;
            fieldio,timeout-ms = <500>;
        };
    };
