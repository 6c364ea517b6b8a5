contract: priority-answer
purpose: A controlling function's 200 to a re-INVITE that begins or ends an emergency or imminent peril.
# The TR has procedures of its own here, and no peer acts on these tags.
proves: 24.379/10.1.1.4.7/answer-options
lines:
  options:
    says: Supported has tdialog.
    clause: TS 24.379 10.1.1.4.7, 10.1.1.4.8, 10.1.2.4.1.2 step 10
    headers: { Supported: { contains: tdialog } }
  no-refer-subscription:
    says: In a prearranged call, Supported has norefersub.
    clause: TS 24.379 10.1.1.4.7, 10.1.1.4.8
    request: { info: { session-type: prearranged } }
    headers: { Supported: { contains: norefersub } }
