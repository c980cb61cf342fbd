# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/fieldio/device.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of a field device

maintainers:
  - fieldio maintainers <fieldio@example.org>

select: false

properties:
  label:
    pattern: '^(?!gpiochip|fieldio|[0-9]+$)[A-Za-z0-9][A-Za-z0-9_-]{0,22}$'
    description:
      The device's name. On a cable or bus, it names each child that has no
      label as LABEL-ADDRESS, in decimal, which must fit in 23 characters too.

  fieldio,poll-ms:
    maximum: 3600000
    default: 1000
    description:
      The period of background reads; 0 turns them off. On a cable or bus, the
      default for its children.

additionalProperties: true
