# A group call that has put the group in emergency.
fragment: emergency-group-call
params: [group, caller, joined]
defaults: { outside: [] }
steps:
  - { use: cancel-afterwards, with: { group: "${group}", user: "${caller}" } }
  - use: group-call
    with:
      group: ${group}
      caller: ${caller}
      joined: ${joined}
      outside: ${outside}
      info: { emergency-ind: true, alert-ind: false }
