id: commencement/no-timeout
purpose: With an unlimited timeout the call still waits after three times the limited one, and then starts on the answer.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members]
if: ${wait-forever.acknowledgement-timeout} == unlimited
given:
  - { use: affiliate, with: { group: wait-forever, users: [alice, bob, carol] } }
  - { use: waiting-call, with: { group: wait-forever } }
steps:
  - any_order:
      - use: call-is-held
        with: { length: "${wait-abandon.acknowledgement-timeout} * 3", proves: 22.179/6.2.1.1/no-timeout }
      - { never: [BYE, CANCEL], at: [bob, carol], for: "${wait-abandon.acknowledgement-timeout} * 3", proves: no-timeout }
  - { send: 200, from: bob }
  - { use: call-proceeds, with: { proves: 22.179/6.2.1.1/no-timeout } }
