# A constituent group's non-controlling function accepts the call of the temporary group (TS 24.379 6.3.4.2.2.2).
fragment: constituent-answers
params: [group]
defaults: { state: floor-idle }
steps:
  - { send: 200, from: "${group}", info: { mcptt-called-party-id: "${group.id}", floor-state: "${state}" }, as: answered }
  - { expect: ACK, at: "${group}" }
