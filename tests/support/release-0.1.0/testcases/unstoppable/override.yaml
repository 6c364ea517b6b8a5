id: unstoppable/override
purpose: A radio that cannot be stopped talks on through an override, keeps its call, and is heard afterwards.
clause: 23.283/10.5.4
needs: [participating-role, floor-control, dual-floor]
if: ${radio-3.unstoppable}
given:
  - { floor: police, dual: true }
  - { use: mcptt-group-call, with: { radios: radio-3 } }
steps:
  - { use: radio-takes-floor, with: { user: radio-3, server: police, proves: 23.283/10.5.4/1 } }
  # The server grants this beside the radio, and sends the IWF Floor Taken with the dual floor bit.
  - { send: Floor Request, from: dispatcher, as: override }
  - { talk: dispatcher }
  - any_order:
      - { never: BYE, at: alice, since: override, for: 1500ms, proves: 5b }
      - { observe: call, user: radio-3, is: active, for: 1s, optional: true, proves: 5b }
      - { hear: radio-3, at: police, without_gap: true, since: override, for: 1500ms, proves: 6b }
  # The floor comes back with no new Floor Granted. The pause lets speech that was already on its way arrive.
  - { send: Floor Release, from: dispatcher }
  - { wait: "${timers.quiet} * 0.5" }
  - { hear: radio-3, at: police, proves: note-3 }
