# A radio is in a group call of police or a private call of alice's, whose server `server` sends only what the steps say.
fragment: radio-under-manual-floor
params: [server]
steps:
  - { floor: "${server}", automatic: false }
  - { use: mcptt-group-call, with: { radios: radio }, if: "${server} == police" }
  - { use: private-call-to-radio, with: { user: alice, radio: radio }, if: "${server} == alice" }
  - { send: Floor Idle, from: "${server}" }
