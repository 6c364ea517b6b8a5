id: constituent/all-refuse
purpose: When every member refuses, the temporary group gets the best of their statuses.
clause: 24.379/10.1.1.5.2.2
needs: [non-controlling-role]
if: ${north.invite-policy} == affiliated
unless: ${north.affiliated}
matrix:
  statuses:
    alike: { first: 486, second: 480, best: [480, 486] }
    global-last: { first: 486, second: 603, best: 603 }
    lowest-first: { first: 486, second: 500, best: 486 }
given:
  - { use: affiliate, with: { group: north, users: [bob, carol] } }
  - use: temporary-group-calls
  - { expect: INVITE, at: [bob, carol] }
steps:
  - { send: "${first}", from: bob, as: first-refusal }
  - { expect: ACK, at: bob }
  - { send: "${second}", from: carol }
  - { expect: "${best}", at: dispatcher, proves: all-refuse, if: "${statuses} == alike" }
  # Accepting the call is graver than choosing the wrong refusal.
  - unless: ${statuses} == alike
    one_of:
      - { expect: "${best}", at: dispatcher, proves: [all-refuse, best-refusal] }
    otherwise:
      - { never: [4xx, 5xx, 6xx], at: dispatcher, since: first-refusal, for: 0s, proves: best-refusal }
      - { expect: ["${first}", "${second}"], at: dispatcher, proves: all-refuse }
