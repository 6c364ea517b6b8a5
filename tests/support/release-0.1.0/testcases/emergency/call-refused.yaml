id: emergency/call-refused
purpose: A priority call without the right, or with indicators that cannot go together, is refused, and nobody is invited.
clause: 24.379/6.3.3.1
needs: [controlling-role, "${feature}"]
matrix:
  reason:
    no-right:
      { feature: emergency-call, caller: carol, requirement: emergency-refused, number: ~,
        asked: { emergency-ind: true, alert-ind: false }, told: { emergency-ind: false, alert-ind: false } }
    no-alert-indicator:
      { feature: emergency-call, caller: alice, requirement: combinations, number: 150,
        asked: { emergency-ind: true }, told: ~ }
    both-priorities:
      { feature: emergency-call, caller: alice, requirement: combinations, number: 150,
        asked: { emergency-ind: true, alert-ind: false, imminentperil-ind: true }, told: ~ }
    no-imminent-peril-right:
      { feature: imminent-peril, caller: carol, requirement: imminent-peril-refused, number: ~,
        asked: { imminentperil-ind: true }, told: ~ }
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob, carol] } }
  - { use: cancel-afterwards, with: { group: fire, user: "${caller}" } }
steps:
  - { send: INVITE, from: "${caller}", to: fire, info: "${asked}" }
  - any_order:
      - { expect: 403, at: "${caller}", warning: "${number}", info: "${told}", proves: "${requirement}" }
      - { never: INVITE, proves: "${requirement}" }
