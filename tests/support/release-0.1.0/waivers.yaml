format: 1
waivers:
  # the INVITE for bob is not as wanted
  - case: "emergency"
    reason: Fixed in the next firmware
    rule: "step.mismatch"
    requirements: ["24.883/111.1.1.4.1/3a"]
    mismatches:
      - { at: "info emergency-ind", got: "false" }
