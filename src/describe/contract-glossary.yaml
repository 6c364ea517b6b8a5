# What each key and word of a contract means, for `iwftest schema contract` and docs/reference/contract-keys.md.

- name: file
  title: The file
  of: file
  meanings:
    format: The version of the case language, which is `1` also when left out.
    contract: Its name, of small letters, digits and `-`. It is the middle of its rules' IDs.
    kind: The kind of message that it is for; by default its name.
    purpose: One sentence.
    proves: Whole requirement IDs, for the lines that give none.
    lines: Its rules, by name.

- name: line
  title: A line
  about: Its checks are `uri`, `headers`, `warning`, `info`, `sdp`, `parts` and `xml`. These, `proves`, `severity`, `if` and `unless` are as in a step.
  of: line
  meanings:
    says: The duty, in one sentence.
    clause: Where the duty is written.
    where: Checks that select the message instead of judging it.
    request: Checks that select by the request that the message answers, or that set it off. A radio's action has no request.
    status: A matcher that selects responses by their status.
    known: Variables that must have a value, although the checks do not use them.

- name: kinds
  title: Kinds of message
  meanings:
    group-invite: As controlling function, an INVITE to a member.
    private-invite: As controlling function, the INVITE of a radio's private call.
    regrouped-invite: For a regrouped group, an INVITE to a member.
    onward-invite: For a regrouped group, an INVITE to the temporary group's controlling function.
    radio-invite: An INVITE for a radio to a group of the MCPTT system.
    radio-re-invite: In a group call that the MCPTT system controls, a re-INVITE with an indicator for a radio.
    radio-bye: In a call that the MCPTT system controls, a BYE after a radio has hung up.
    radio-message: A MESSAGE with a radio's alert or cancel to a group of the MCPTT system.
    priority-re-invite: In a call of its group, a re-INVITE with an indicator of emergency or imminent peril.
    focus-answer: The 200 to a member who calls a prearranged group.
    chat-answer: The 200 to a member who calls a chat group.
    regrouped-answer: The 200 to a member who calls a regrouped group.
    constituent-answer: The 200 to the temporary group's controlling function.
    radio-answer: The 200 for a radio that is called.
    radio-progress: For a radio that is called, a 180, or a 183 with P-Answer-State.
    radio-change-answer: For a radio, the 200 to a re-INVITE that changes the priority.
    priority-answer: The 200 to a member's re-INVITE that changes the priority.
    priority-refusal: A 403 with no MCPTT warning, to a user whom the profile does not allow that emergency, alert or cancel.
    refusal: Any other failure response.
    notification: A MESSAGE to a member about an alert or a priority.
    receipt: A MESSAGE about an alert or a priority, back to the sender.
    focus-info: In a call that it hosts, an INFO with mcptt-info.
    publish: A PUBLISH about a radio's affiliation.
    subscribe: A SUBSCRIBE about a radio's affiliation.
    notify: A NOTIFY about a user's affiliation to its group.
    client-invite: An INVITE to a client that has registered with it, in place of the kinds above.
    client-answer: Likewise the answer to a client.
    client-message: Likewise a MESSAGE to a client.

- name: variables
  title: Variables
  about: Each is written as `${caller}`. A line can also name the profile's settings, such as `${priority.normal}` or `${alice.id}`.
  meanings:
    caller: The user or radio whose request or action set the message off.
    caller-organisation: The organisation of that user.
    caller-client: The client ID in that request. For `radio-invite` and `radio-message`, the one that the device published.
    originated-by: The `originated-by` in that request.
    user: The callee of a private call, the radio that answers, or the user whom an affiliation is about.
    user-server: The participating function of the user whom the message is for.
    group: The group that was asked for.
    group-kind: Its kind, `prearranged` or `chat`.
    group-server: Its controlling function.
    temporary-group: The temporary group that it is part of.
    temporary-server: The controlling function of that temporary group.
    own-server: The device's own service identity in this role.
    p-id: That of the PUBLISH which a NOTIFY follows. For `publish`, that of the device's latest PUBLISH that was accepted.
    icsi: The MCPTT service identifier.
