# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/fieldio/outputs.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of a field device with outputs

maintainers:
  - fieldio maintainers <fieldio@example.org>

description:
  Outputs come first in the GPIO controller, from 0, and then any fault inputs.
  A policy on a cable or bus is the default for its children.

select: false

allOf:
  - $ref: device.yaml#

properties:
  gpio-controller: true

  '#gpio-cells':
    const: 2

  gpio-line-names:
    minItems: 1
    maxItems: 64

  fieldio,on-release:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [ keep, 'off' ]
    default: keep
    description:
      With "off", a line is switched off when the holder that drove it lets go.

  fieldio,on-return:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [ adopt, restore ]
    default: adopt
    description:
      After the device was offline or has restarted, either believe its state,
      or drive the last confirmed one again.

additionalProperties: true
