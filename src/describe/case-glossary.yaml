# What each key and word of the case language means, for `iwftest schema case` and docs/reference/case-keys.md.
# The tests in case_schema.rs compare these tables with what the loader takes.

- name: file
  title: The file
  of: file
  meanings:
    format: The version of the case language, which is `1` also when left out.
    id: The case's unique name, of letters, digits, `-`, `_` and `.`, with `/` between levels.
    fragment: In place of `id`, the name under which `use` finds these steps.
    purpose: One sentence, shown in reports.
    clause: The prefix of requirement IDs that are written without a `/`.
    needs: Features that the profile must claim, or the case is `not_applicable`.
    if: Conditions on the profile that must hold, or the case is `not_applicable`.
    unless: Conditions on the profile that must not hold.
    clients: Users whom the harness plays as clients, not from behind a server.
    alone: "`true` if the case changes the whole device, so that no other may run beside it."
    protection: >-
      `confidentiality`, `integrity`, `floor-control`, `speech` or `private-speech`. The case is about that protection, so keys
      that do not fit are a failure. It is `not_applicable` unless the profile turns that on, and against the built-in reference
      it is turned on for the case.
    matrix: Parameters. Each combination of their values is a case of its own.
    params: The parameters that a fragment requires.
    defaults: A fragment's other parameters, with their defaults.
    given: Steps that reach the preconditions. Trouble here is `inconclusive`, and nothing is proved here.
    steps: Steps that judge the device.

- name: any-step
  title: Any step
  about: Only a step that judges takes `proves` and `severity`.
  of: step
  meanings:
    proves: One requirement ID or a list. They count as proved only if the step's checks ran and held.
    severity: With `warning` or `note`, a mismatch is reported at that level and fails nothing. Requirements that weigh `warns` do this by themselves.
    as: A label for the step's message and its time, for `since`, `to`, `of` and `resend`.
    if: Keeps the step only if this condition holds.
    unless: Leaves the step out if this condition holds.
    for_each: Repeats the step in order, with `${each}` standing for each value.

- name: send
  title: Sending SIP
  of: step
  meanings:
    send: A method, `re-INVITE`, or a status code. The harness fills in what a correct MCPTT server would send.
    resend: >-
      In place of `send`, repeats the last try of a labelled request byte for byte. With the label of an `expect` step, it repeats
      the final response that a step gave to that request, as if the ACK had been lost.
    from: The party that sends.
    to: The group or radio that a new request is for. Without it, a request goes in the party's latest call.
    group: The group of the MCPTT system whose controlling function the harness plays.
    call: Names the dialog that an INVITE or SUBSCRIBE starts, or picks it for a later message.
    focus: "`true` or `false` overrides `isfocus` in Contact."
    uri: Another Request-URI.
    headers: "`Name: value` replaces a header, a list sends several, and `absent` removes it."
    info: "Sets or removes (`absent`) mcptt-info elements, which are sent in schema order. `info: absent` removes the part."
    sdp: "`absent`, or what to change in the SDP."
    parts: >-
      More body parts, each with `type`, then `text` or `file` (under `fixtures/`), and perhaps `headers`. A part replaces the
      default one of its type. Variables work in text files too.
    raw: These bytes and nothing else, from `text` or `file`. In `text`, line ends become CRLF.
    ack: "With `false`, the harness does not acknowledge the 2xx until a `send: ACK` step."
    stray: With `true`, an in-dialog request has a To tag that the device never gave.
    tamper: Protection done wrong, such as `wrong-key`.

- name: sent-sdp
  title: "`sdp` in `send`"
  of: sdp
  meanings:
    codecs: A list such as `[AMR-WB, PCMU]`. A name can go on with `/rate` and `;fmtp`.
    floor: With `false`, there is no floor control stream.
    floor-params: Its parameters, such as `mc_queueing;mc_priority=5`.
    moved: With `true`, an offer has new ports.
    ssrc: The SSRC of the speech in an offer.
    forged-key: Spoils the signature of the key in a private call's offer.

- name: expect
  title: Expecting SIP
  of: step
  meanings:
    expect: A method, `re-INVITE`, `repeat`, a status (`200`, `4xx`, `final`), or a list of methods or of statuses.
    at: The party that the message is for; by default any. A list is one step for each, in any order, with `${each}` standing for the party.
    call: Names the dialog, or picks it.
    to: The request that a response answers, by method or label; by default the party's latest that still awaits one.
    of: >-
      With `expect: repeat`, the label of the message whose retransmission is awaited. Over TCP or TLS the step passes without
      one, except for a 2xx to an INVITE.
    where: "Checks that select the message instead of judging it, as in `where: { info: { alert-ind-rcvd: true } }`."
    uri: A matcher for the Request-URI.
    headers: From header name to matcher. Compact names and letter case do not matter.
    warning: A matcher for the MCPTT numbers inside Warning texts. A plain number must be among them.
    info: From mcptt-info element to matcher.
    sdp: From a fact of the SDP to matcher.
    parts: A matcher for the content types of the body's parts.
    xml: One or a list of `type` (the part), `paths` (from path to matcher), `like` (a whole document, as `text` or `file`) and `namespaces`.
    routed: With `true`, the request came through the profile's SIP core, if there is one.
    protected: One or a list of the parts of the protection that have to be right.
    checks: Further groups of checks, each with its own `proves`, `severity`, `if` and `unless`.
    capture: "From variable name to `{ header: NAME }`, `{ address: NAME }` for the header's URI, or `{ info: ELEMENT }`."
    reply: >-
      A status, a list of them, or `{ status: 200 }` with `headers`, `info`, `sdp` and `parts`. `later` leaves it to a `send`
      step, and `nothing` also holds back the 100.
    optional: With `true`, it is checked if it comes. The step waits only if it has `within`, and otherwise watches until the case ends.

- name: checked-sdp
  title: "`sdp` in `expect`"
  of: sdp
  meanings:
    speech: The transport protocol of each speech stream that is switched on.
    speech-title: The speech stream's `i=` line.
    codecs: Its codecs, such as `AMR-WB/16000`.
    first-codec: The first of them.
    floor: The transport protocol of the floor control stream.
    floor-params: Its parameters.
    lines: The lines of the description.
    speech-streams: How many speech streams there are.
    place: Where the SDP is among the body's parts, from 1.

- name: protected
  title: "`protected`"
  about: Each holds only if the message opens.
  meanings:
    key: Something is encrypted, and no other key ID than the link's is named.
    identities: Something is encrypted, and no user or group is in clear.
    fresh-iv: Something is encrypted, and no IV has served another value in this case.
    signature: A signature covers each XML part.

- name: matchers
  title: Matchers
  about: A matcher is a plain value, which means `equal`; `present` or `absent`; or a mapping with one of these keys.
  meanings:
    equal: >-
      There is a value, and every value equals this one by the field's rules. URIs compare as in RFC 3261, `1` is `true`, tokens
      ignore case, and header parameters count only if written. `{ equal: present }` is the very text.
    one_of: One of this list of matchers holds.
    all: All of this list of matchers hold.
    not: "The matcher does not hold. `{ not: value }` means that no value equals it."
    optional: There is no value, or the matcher holds.
    contains: One of the values equals this one. For a list, each is found.
    pattern: There is a value, and every value matches this regular expression.
    range: There is a value, and every value is a number within bounds such as `[1, 255]`.
    params: "One header value has parameters that match all of these, as in `{ isfocus: present }`. A quoted list counts as several values, percent-decoded."

- name: timing
  title: Timing of `expect`
  of: step
  meanings:
    within: The longest wait; by default `timers.message`, and 5 s more for a NOTIFY, since a notifier may leave that long between two.
    not_before: The shortest time until the message.
    after: A timer. The message is due then, give or take `timers.tolerance`.
    since: The label that those times count from; by default the start of the step. No earlier floor message fits.
    started_by: >-
      With `since`, a later label, for a timer that the device starts at some time between the two. The shortest time counts from
      the first, and the longest from the second.

- name: never
  title: "`never`"
  of: step
  meanings:
    never: >-
      What `expect` takes, `any` for every request, `floor` for every floor message, or `RTP`. None may come from the last
      stimulus, such as a request or an LMR action, until `for` has passed.
    for: How long it listens; by default `timers.quiet`.
    since: "The label that it looks from. With `for: 0s` it only looks back."
    at: As in `expect`.
    call: As in `expect`.
    to: As in `expect`.
    of: As in `expect`.
    where: As in `expect`.
    repeats: As in `expect`.

- name: flow
  title: The flow of a case
  of: step
  meanings:
    wait: Lets this much time pass.
    since: With `wait`, the label that the time counts from.
    use: Runs a fragment.
    with: The fragment's parameters.
    steps: A group of steps, to share an `if` or a `for_each`.
    any_order: Runs its entries side by side. An entry is a step, or a list of steps in order.
    one_of: Runs the first entry whose opening `expect` fits.
    within: With `one_of`, the longest wait for an entry to fit.
    otherwise: The steps that run if no entry of `one_of` fits. Without them the case fails.
    undo: Steps for the clean-up, should the case get this far.
    inconclusive: Ends the case with this reason, for a legal reaction that leaves nothing to judge.

- name: radio
  title: The radio side
  about: An action also takes its members, with the names of parties in place of IDs.
  of: step
  meanings:
    lmr: An action of LMR control. It may take as long as it needs. Later `expect` steps go on meanwhile, and their waits start when it ends.
    result: What the action should return, which is `ok` unless this says `refused` or `any`.
    observe: An observation of LMR control, which is repeated until it is as wanted.
    user: The radio that acts, or the user that the step is about.
    group: The group that the step is about.
    is: A matcher for the observation.
    within: The longest wait for it to hold.
    for: It must hold throughout this time.
    since: The label that `for` counts from. An answer that comes after that time cannot fail the step.
    optional: >-
      Without LMR control, or on `unsupported`, the case is `not_run`. With `true` only the step is left out, and what it would
      prove stays untested. In place of such an observation the case waits for `timers.channel`.

- name: floor-send
  title: Sending floor control
  of: step
  meanings:
    send: >-
      `Floor Request`, `Floor Granted`, `Floor Taken`, `Floor Deny`, `Floor Release`, `Floor Idle`, `Floor Revoke`,
      `Floor Queue Position Request`, `Floor Queue Position Info` or `Floor Ack`. `malformed RTP` sends four broken speech packets.
    from: The party that sends.
    call: The call; by default the party's latest.
    fields: Sets or removes (`absent`) fields. The harness fills in the usual ones.
    sender-ssrc: The SSRC in the header.
    to: >-
      The label of the device's request or release whose User ID and Track Info a server's answer returns; by default its latest
      request. It also makes a Floor Idle, Floor Taken or Floor Ack return that Track Info.
    form: One or a list of unusual codings. Such a message is sent once, and the sender's participant knows nothing of it.
    tamper: Protection done wrong, in a message that is likewise sent once.
    floor: In place of `send`, changes how the harness handles the floor for this party, before or during a call.
    automatic: With `floor`, `false` means that floor messages are sent by steps alone from here on.
    dual: With `floor`, whether an override leaves the talker talking, whatever the profile says.

- name: floor-expect
  title: Expecting floor control
  of: step
  meanings:
    expect: A floor message or a list of them. `RTCP` is any report of that call, also an earlier one.
    at: The party where it arrives.
    call: The call; by default the party's latest.
    fields: From field to matcher.
    where: "`{ fields: ... }` that select the message instead of judging it."
    repeats: With `true` a repeat fits too, as in the check of a timer that repeats a message.
    checks: Further groups of `fields`, each with its own `proves`, `severity`, `if` and `unless`.
    optional: With `true`, it is checked if it comes. This needs `within`.

- name: fields
  title: Fields of a floor message
  of: fields
  meanings:
    priority: Floor Priority.
    duration: Duration, in seconds.
    cause: The number in Reject Cause.
    phrase: The text in Reject Cause.
    position: The position in Queue Info.
    queue-priority: The priority in Queue Info.
    granted-party: The talker's MCPTT ID, compared as a URI.
    may-request: Permission to Request the Floor, as `true` or `false`.
    user: User ID, compared as a URI.
    queue-size: Queue Size.
    sequence: Message Sequence Number.
    queued-user: Queued User ID, compared as a URI.
    source: In a Floor Ack, who sends it, such as `controlling`.
    track-queueing: The queueing capability in Track Info.
    track-type: The participant type in Track Info.
    track-references: The participant references in Track Info.
    acknowledges: In a Floor Ack, the name of the message.
    indicator: One value for each bit of Floor Indicator, such as `normal`, `emergency`, `dual-floor` or `temporary-group`. Test one with `contains`.
    ssrc: The SSRC field.
    alias: Functional Alias, compared as a URI.
    ack-required: Whether the subtype asks for a Floor Ack, as `true` or `false`.

- name: form
  title: "`form`"
  meanings:
    reversed-fields: The fields are in the opposite order.
    with-next: It waits to share the datagram of the next message.
    unknown-fields: It begins with two fields that are not assigned, one with a length of two octets.
    malformed-field: It has a Floor Indicator of five octets.
    dirty-padding: Its padding has ones.
    spare-bits: Its spare bits are ones.
    unknown-subtype: It has subtype 12 if it is a Floor Release, and otherwise 13.
    padding-bit: It has RTCP padding.
    old-version: It has version 1.
    cut-short: It ends after 13 octets.
    after-report: It follows a receiver report in a compound packet.
    before-report: It comes before a receiver report in a compound packet.

- name: talk
  title: Talking
  of: step
  meanings:
    talk: >-
      This party sends real speech in real time, with or without the floor, and also after the call was released. A user talks
      until `stop`, her Floor Release or the end of the case. A radio's speech is played through LMR control for 15 s, and `press`
      and `release` are steps of their own.
    call: The call; by default the party's latest.
    for: How long the talker talks. The step then lasts that long, and otherwise goes on in the background.
    rollovers: The rollover counter that protected speech begins with. It goes up after half a second.
    sample: The number of a speech sample to send, from `${samples}`. Other words lead in for `timers.channel`, and are not scored.
    heard_by: The listener at whom the sample is recorded. The step fails if it does not arrive there.
    stop: In place of `talk`, this talker stops.
    score: In place of `talk`, `pesq` or `polqa` judges the samples since the last `score`. Without that scorer the case is `not_run`.
    at_least: The lowest mean score.

- name: hear
  title: Hearing
  of: step
  meanings:
    hear: >-
      A talker, who stands for their latest burst, a list of them, or `nobody`. A tone or an announcement is not a talker, and a
      burst has to last half a second to be recognised.
    at: >-
      The listener. A radio's loudspeaker is recorded through LMR control, so the talker has to be talking during the step. Each
      recording is longer by `timers.channel`, for a recorder that starts late.
    call: The call; by default the listener's latest.
    not: Talkers who must not be heard meanwhile.
    within: The longest wait for the talkers; by default `timers.message`.
    for: The shortest time to listen; by default `timers.quiet` for `nobody`, `not` and `without_gap`.
    without_gap: With `true`, the talker is heard with no interruption over 300 ms. Hear the talker once before.
    since: The label to listen from, but not at a radio; by default the start of the step, or of the burst if that is over.

- name: rekey
  title: Changing a group's key
  about: "The case needs `protection: speech`."
  of: step
  meanings:
    rekey: >-
      The group. The step waits until the device has subscribed, changes the key document, and waits for the answer to its NOTIFY.
      For a temporary group, the subscribers of its constituent groups are told too.
    change: What becomes of the key; by default `new`.
    unheeded: With `true`, the harness's clients go on talking under the key that they had.

- name: change
  title: "`change`"
  meanings:
    new: Adds a random key. It is backdated by a day, so the device's clock need not be exact.
    revoke: Revokes the newest key that a step has added.
    forged: Adds a key whose signature does not hold. It never comes into force, and the next change takes it out.
    foreign: Likewise adds a key that another user of the KMS has signed in their own name.
