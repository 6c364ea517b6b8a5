# A member of a relayed call asks for the floor and has it.
fragment: relayed-grant
params: [user]
steps:
  - { send: Floor Request, from: "${user}" }
  - { expect: Floor Request, at: incident, call: onward, as: relayed-request }
  - { send: Floor Granted, from: incident, call: onward }
  - { expect: Floor Granted, at: "${user}" }
