id: private-call/emergency-unauthorised
purpose: A radio without the right gets no emergency call; the IWF may refuse it or place an ordinary one.
clause: 24.883/111.1.1.4.1
needs: [controlling-role, private-call, emergency-private-call]
given:
  # Silence proves something only if this radio's calls do come through.
  - { use: private-call-from-radio, with: { radio: radio-3, user: carol } }
  - { send: BYE, from: carol }
  - { expect: 200, at: carol }
  - { observe: call, user: radio-3, is: idle, optional: true }
steps:
  - { lmr: call, user: radio-3, to: carol, emergency: true, result: any }
  - any_order:
      - { never: INVITE, where: { info: { emergency-ind: true } }, for: "${timers.message}", proves: 3a }
      - never: INVITE
        where: { headers: { Resource-Priority: { contains: "${priority.emergency-private}" } } }
        for: ${timers.message}
        if: ${priority.emergency-private} != ${priority.normal}
        proves: 6a
