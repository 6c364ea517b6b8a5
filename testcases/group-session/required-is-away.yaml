id: group-session/required-is-away
purpose: A call does not wait for a required member who is not affiliated.
needs: [controlling-role, acknowledged-setup, required-members]
if: ["bob not in ${wait-forever.affiliated}", "${wait-forever.temporary-affiliation} == false"]
given:
  - { use: not-affiliated, with: { group: wait-forever, user: bob } }
  - { use: affiliate, with: { group: wait-forever, users: [alice, carol] } }
  - { use: waiting-call, with: { group: wait-forever, invited: [] } }
steps:
  - { use: call-proceeds, with: { proves: 24.379/6.3.3.3/required-not-affiliated } }
