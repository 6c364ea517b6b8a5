# Ends the group's emergency and the user's alert in the clean-up.
fragment: cancel-afterwards
params: [group, user]
steps:
  - undo:
      - if: claims emergency-alert
        steps:
          - send: MESSAGE
            from: dispatcher
            to: ${group}
            info: { emergency-ind: false, alert-ind: false, originated-by: "${user.id}" }
          - { expect: 200, at: dispatcher }
      - unless: claims emergency-alert
        steps:
          - { send: MESSAGE, from: dispatcher, to: "${group}", info: { emergency-ind: false } }
          - { expect: final, at: dispatcher }
