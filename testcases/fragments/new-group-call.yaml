# A user or a radio starts an ordinary call in a group of the IWF. `joined` are affiliated, get an invitation in the
# caller's name, and answer.
fragment: new-group-call
params: [group, caller, joined]
defaults: { proves: ~ }
steps:
  - { send: INVITE, from: "${caller}", to: "${group}", as: call-start, if: "${caller.home} == mcptt" }
  - { lmr: call, user: "${caller}", to: "${group}", as: call-start, if: "${caller.home} == iwf" }
  - any_order:
      - expect: INVITE
        at: ${joined}
        info: { mcptt-calling-user-id: "${caller.id}", emergency-ind: { not: true }, imminentperil-ind: { not: true } }
        reply: 200
        proves: ${proves}
      - { use: others-decline, with: { group: "${group}", caller: "${caller}", joined: "${joined}" } }
  - { expect: 200, at: "${caller}", warning: { not: 123 }, proves: "${proves}", if: "${caller.home} == mcptt" }
  - { observe: call, user: "${caller}", is: active, optional: true, proves: "${proves}", if: "${caller.home} == iwf" }
  - { wait: 0s, as: call-answered }
  - { expect: ACK, at: "${joined}" }
