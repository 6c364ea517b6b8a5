id: floor/radio-granted
purpose: Where the MCPTT system arbitrates, the IWF asks for a radio's floor and releases it, and the radio hears a client.
clause: 24.380/6.2.4
needs: [participating-role, floor-control, "${feature}"]
matrix:
  call: { group: { server: police, feature: ~ }, private: { server: alice, feature: private-call } }
given:
  - { use: mcptt-group-call, with: { radios: radio }, if: "${call} == group" }
  - { use: private-call-to-radio, with: { user: alice, radio: radio }, if: "${call} == private" }
steps:
  - { use: radio-takes-floor, with: { user: radio, server: "${server}", proves: 24.380/6.2.4/request } }
  - { stop: radio }
  - { lmr: release, user: radio }
  - { expect: Floor Release, at: "${server}", proves: [release, 29.380/6.4.4.7/release] }
  - { send: Floor Request, from: alice }
  - { talk: alice }
  - { hear: alice, at: radio, proves: [listen, 29.380/6.4.4.3/listen] }
