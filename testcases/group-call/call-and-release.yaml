id: group-call/call-and-release
purpose: A group call from start to end, with every check on its INVITE. It never waits for silence, so it suits `load`.
clause: 24.379/10.1.1.4
needs: [controlling-role]
if: second-last-leaves in ${fire.ends-when}
unless: radio in ${fire.affiliated}
given:
  - { use: affiliate, with: { group: fire, users: [alice, bob] } }
steps:
  - { send: INVITE, from: alice, to: fire }
  - any_order:
      - { use: member-invite, with: { group: fire, caller: alice, members: [bob], proves: 24.379/10.1.1.4/invite } }
      - expect: 200
        at: alice
        headers: { Contact: { params: { isfocus: present } }, P-Asserted-Identity: "${fire.controlling}" }
        sdp: { speech: present, floor: present }
        proves: answer
  - { send: BYE, from: alice }
  - { expect: 200, at: alice }
  - { expect: BYE, at: bob, as: release }
