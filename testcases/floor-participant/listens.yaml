id: floor-participant/listens
purpose: A radio hears speech that no floor message has announced, and still hears the call after two have talked at once.
clause: 29.380/6.4.4.3
needs: [participating-role, floor-control]
given:
  - { use: radio-under-manual-floor, with: { server: police } }
steps:
  - { talk: alice }
  - { hear: alice, at: radio, proves: listen }
  # How two talkers are mixed is the device's own affair.
  - { send: Floor Taken, from: police, fields: { granted-party: "${dispatcher.id}", indicator: normal dual-floor } }
  - { talk: dispatcher }
  - { wait: "${timers.quiet} * 0.5" }
  - { stop: alice }
  - { send: Floor Idle, from: police }
  - { send: Floor Taken, from: police, fields: { granted-party: "${dispatcher.id}" } }
  - { hear: dispatcher, at: radio, proves: listen }
