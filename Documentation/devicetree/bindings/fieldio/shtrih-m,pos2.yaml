# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/fieldio/shtrih-m,pos2.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Shtrih-M scales with the POS2 protocol

maintainers:
  - fieldio maintainers <fieldio@example.org>

description:
  A retail scale or weighing module on RS-232. It is the UART's child.

allOf:
  - $ref: serial-port.yaml#
  - $ref: device.yaml#

properties:
  compatible:
    const: shtrih-m,pos2

  shtrih-m,exponent:
    $ref: /schemas/types.yaml#/definitions/int32
    minimum: -6
    maximum: 3
    description:
      A unit of weight is ten to this power, in kg. Without it the scale is
      asked.

  security-password:
    $ref: /schemas/types.yaml#/definitions/string
    pattern: '^[0-9]{4}$'
    default: '0030'
    description:
      The scale's password. Linux hides a property whose name starts with
      "security-" from unprivileged users.

required:
  - compatible

unevaluatedProperties: false

examples:
  - |
    serial {
        scale {
            compatible = "shtrih-m,pos2";
            current-speed = <9600>;
            label = "counter";
            shtrih-m,exponent = <(-3)>;
            security-password = "0030";
        };
    };
