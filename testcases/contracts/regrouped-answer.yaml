contract: regrouped-answer
purpose: A non-controlling function's 200 to a member who calls its regrouped group.
proves: 24.883/110.1.1.5.5/ok-2b
lines:
  identity:
    says: It asserts the non-controlling function's identity.
    clause: TR 24.883 110.1.1.5.5
    headers: { P-Asserted-Identity: "${own-server}" }
