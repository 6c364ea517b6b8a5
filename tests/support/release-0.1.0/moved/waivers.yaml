format: 1
waivers:
  # the MESSAGE for carol is not as wanted
  - case: "alert-cancel/with-emergency/in-the-call"
    reason: Known
    rule: "step.mismatch"
    requirements: ["24.883/112.1.3.2/2d-iv"]
    mismatches:
      - { at: "Request-URI", got: "sip:other@mcptt.example.org" }
  # the INVITE for bob is not as wanted
  - case: "group-call/prearranged"
    reason: Known
    rule: "step.mismatch"
    requirements: ["24.379/10.1.1.4/invite"]
    mismatches:
      - { at: "header P-Asserted-Service", got: "(absent)" }
      - { at: "header P-Asserted-Identity", got: "(absent)" }
  # the INVITE for alice is not as wanted
  - case: "private-call/invite/own"
    reason: Known
    rule: "step.mismatch"
    requirements: ["24.883/111.1.1.4.1/1"]
    mismatches:
      - { at: "header P-Asserted-Service", got: "(absent)" }
