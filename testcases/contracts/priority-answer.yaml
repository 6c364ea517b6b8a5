contract: priority-answer
purpose: A controlling function's 200 to a re-INVITE that begins or ends an emergency or imminent peril.
lines:
  # The TR has procedures of its own here, and no peer acts on these tags.
  options:
    says: Supported has tdialog and norefersub.
    clause: TS 24.379 10.1.1.4.7, 10.1.1.4.8
    headers: { Supported: { contains: [tdialog, norefersub] } }
    severity: warning
