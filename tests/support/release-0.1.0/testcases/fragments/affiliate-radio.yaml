# Affiliates a radio. For a group of the MCPTT system the IWF may tell its owner, and may ask for the status.
fragment: affiliate-radio
params: [user, group]
steps:
  - unless: ${user} in ${group.affiliated}
    steps:
      - { lmr: affiliate, user: "${user}", group: "${group}" }
      - if: ["${group.home} == mcptt", claims affiliation]
        expect: PUBLISH
        at: ${group}
        optional: true
        within: ${timers.message}
      - if: ${group.home} == mcptt
        one_of:
          - - { expect: SUBSCRIBE, at: "${group}" }
            - send: NOTIFY
              from: ${group}
              headers: { Event: presence, Subscription-State: "active;expires=3600" }
              parts: { type: application/pidf+xml, file: bodies/affiliation-status.xml }
            - { expect: final, at: "${group}" }
        within: ${timers.quiet} * 0.5
        otherwise: []
      # The action only starts the affiliation.
      - { observe: affiliations, user: "${user}", is: { contains: "${group}" }, optional: true }
