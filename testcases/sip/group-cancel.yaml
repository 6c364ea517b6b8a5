id: sip/group-cancel
purpose: A group call that its caller gives up before any member has answered stops ringing for every member.
needs: [controlling-role]
# The call then ends with its caller, also on a device that has answered her ahead of the members.
if: initiator-leaves in ${briefing.ends-when}
given:
  - { use: affiliate, with: { group: briefing, users: [alice, bob, carol] } }
  - { send: INVITE, from: alice, to: briefing }
  - { expect: INVITE, at: [bob, carol], reply: 180 }
steps:
  - one_of:
      - - { expect: 2xx, at: alice }
        - { send: BYE, from: alice }
    within: ${timers.quiet}
    otherwise:
      - { send: CANCEL, from: alice }
      # Without a provisional response the CANCEL never leaves, so its 200 is left to the Dialogs monitor.
      - one_of:
          - { expect: 487, at: alice, to: INVITE }
          # The answer has crossed the CANCEL.
          - - { expect: 2xx, at: alice, to: INVITE }
            - { send: BYE, from: alice }
  # RFC 3261 15 lets a caller end an early dialog with BYE.
  - { expect: [CANCEL, BYE], at: [bob, carol], proves: RFC3261/9.2/cancel }
