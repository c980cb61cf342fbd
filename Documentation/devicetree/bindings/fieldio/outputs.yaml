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
  A policy or a rule on a cable or bus is the default for its children. Rules
  count outputs from 1, as the line names do, and speak of the load.

select: false

allOf:
  - $ref: device.yaml#

properties:
  gpio-controller: true

  '#gpio-cells':
    const: 2

  gpio-line-names:
    minItems: 1
    maxItems: 96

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

  fieldio,invert:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 1
    maxItems: 64
    items:
      minimum: 1
      maximum: 64
    description: The outputs whose load is on when the relay is off.

  fieldio,interlock:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 2
    maxItems: 384
    items:
      maximum: 64
    description:
      Groups of outputs, with a 0 after each but the last. At most one output of
      a group is on.

  fieldio,min-off:
    $ref: /schemas/types.yaml#/definitions/uint32-matrix
    minItems: 1
    maxItems: 65
    items:
      items:
        - description: An output, or 0 for all others
          maximum: 64
        - description: Milliseconds
          maximum: 86400000
    description:
      An output comes on no sooner than this after it, or one that is
      interlocked with it, went off.

  fieldio,stagger-ms:
    maximum: 86400000
    description: No two outputs come on within this time.

  fieldio,max-on:
    $ref: /schemas/types.yaml#/definitions/uint32-matrix
    minItems: 1
    maxItems: 65
    items:
      items:
        - description: An output, or 0 for all others
          maximum: 64
        - description: Milliseconds
          minimum: 1
          maximum: 86400000
    description:
      An output goes off when it has been on for this long without being written
      on again.

  fieldio,initial:
    $ref: /schemas/types.yaml#/definitions/uint32-matrix
    minItems: 1
    maxItems: 65
    items:
      items:
        - description: An output, or 0 for all others
          maximum: 64
        - description: 1 for on
          maximum: 1
    description: Driven once, when the device first answers.

additionalProperties: true
