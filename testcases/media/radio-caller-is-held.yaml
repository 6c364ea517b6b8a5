id: media/radio-is-held/caller
purpose: A radio whose group call waits for a required member is not heard until the wait is over, and is heard then.
needs: [controlling-role, acknowledged-setup, required-members, floor-control, "${feature}"]
matrix:
  wait:
    answered: { feature: ~, requirement: 22.179/6.2.1.1/specific-users, listeners: [bob, carol] }
    converted: { feature: conversion, requirement: 22.179/6.2.1.1/convert, listeners: [carol] }
unless: ["radio not in ${wait-forever.members}", "${features.administration} == false"]
given:
  - { use: radio-in-group, with: { group: wait-forever } }
  - { use: affiliate, with: { group: wait-forever, users: [bob, carol] } }
  - { lmr: call, user: radio, to: wait-forever }
  - any_order:
      - { expect: INVITE, at: bob, reply: 183 }
      - { expect: INVITE, at: carol, reply: 200 }
  - { expect: ACK, at: carol }
steps:
  - if: ${wait} == answered
    steps:
      - { use: radio-is-not-heard, with: { user: radio, listeners: carol, proves: "${requirement}" } }
      - { send: 200, from: bob }
      - { expect: ACK, at: bob }
  - { lmr: convert, user: radio, proves: "${requirement}", if: "${wait} == converted" }
  - { observe: call, user: radio, is: active, optional: true, proves: "${requirement}" }
  - { use: radio-talks, with: { user: radio, listeners: "${listeners}", proves: "${requirement}" } }
