id: commencement/radio-caller-timeout
purpose: When a required member has not answered a radio's call in time, the group's choice (${action}) applies.
clause: 22.179/6.2.1.1
needs: [controlling-role, acknowledged-setup, required-members, held-answer]
matrix:
  action:
    proceed: { group: wait-proceed, state: active, notice: members-missing }
    abandon: { group: wait-abandon, state: idle, notice: call-abandoned }
unless: ["radio not in ${group.members}", "${features.administration} == false"]
given:
  - { use: radio-in-group, with: { group: "${group}" } }
  - { use: affiliate, with: { group: "${group}", users: [bob, carol] } }
  - { lmr: call, user: radio, to: "${group}", as: call-start }
  - any_order:
      - { expect: INVITE, at: bob, reply: 183 }
      - { expect: INVITE, at: carol, reply: 200, as: members-invited }
steps:
  - any_order:
      - - observe: call
          user: radio
          is: { not: "${state}" }
          for: ${group.acknowledgement-timeout} - ${timers.tolerance}
          since: call-start
          proves: timeout-${action}
        - observe: call
          user: radio
          is: ${state}
          within: ${group.acknowledgement-timeout} + ${timers.tolerance} + ${timers.channel}
          since: members-invited
          proves: timeout-${action}
      - if: ${action} == abandon
        steps:
          - { expect: BYE, at: carol, after: "${group.acknowledgement-timeout}", since: call-start,
              started_by: members-invited, proves: timeout-abandon }
          - { expect: CANCEL, at: bob, proves: timeout-abandon }
  - { observe: notices, user: radio, is: { contains: "${notice}" }, proves: "timeout-${action}", if: claims call-notices }
