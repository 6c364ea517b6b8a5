id: sip/required-reliability
purpose: An INVITE that requires reliable provisional responses gets them, or a 420.
needs: [participating-role, private-call, manual-commencement]
steps:
  - { send: INVITE, from: alice, to: radio-2, headers: { Answer-Mode: Manual, Require: 100rel } }
  - one_of:
      - { expect: 180, at: alice, headers: { Require: { contains: 100rel } }, proves: RFC3262/3/required }
      - { expect: [420, 2xx], at: alice }
