contract: priority-re-invite
purpose: A controlling function's re-INVITE that tells a participant of an emergency or imminent peril, or of its end.
lines:
  speech:
    says: It offers speech.
    clause: TS 24.379 6.3.3.1.6 step 1
    sdp: { speech: present }
  caller:
    says: It names the user who changed the priority, or for an end the one who raised it.
    clause: TS 24.379 6.3.3.1.6 step 2
    info: { mcptt-calling-user-id: "${caller}" }
  alert-indicator:
    says: In an emergency it says whether there is an alert.
    clause: TS 24.379 6.3.3.1.6 step 3c
    where: { info: { emergency-ind: true } }
    info: { alert-ind: present }
    proves: 24.379/6.3.3.1/emergency-upgrade
  organisation:
    says: An alert comes with its sender's organisation.
    clause: TS 24.379 6.3.3.1.12 step 3
    where: { info: { emergency-ind: true, alert-ind: true } }
    request: { info: { alert-ind: true } }
    info: { mc-org: "${caller-organisation}" }
    proves: 24.379/6.3.3.1/emergency-upgrade
  origin:
    says: If it says whose alert is cancelled, that is the user whom the request named.
    clause: TS 24.379 6.3.3.1.6 step 4b
    info: { originated-by: { optional: "${originated-by}" } }
  contact:
    says: For imminent peril, Contact has isfocus and the MCPTT feature tag.
    clause: TS 24.379 6.3.3.1.15 step 1
    request: { info: { imminentperil-ind: present } }
    headers: { Contact: { params: { isfocus: present, +g.3gpp.mcptt: present } } }
