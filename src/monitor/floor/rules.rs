//! The rules of the Floor monitor.

use crate::monitor::ruling::monitor_rules;

monitor_rules! {
    AFTER_RELEASE = "floor-state.after-release", Error, "TS 29.380 6.3.3, 6.4.4.10, 6.5.5.5.3", [],
        "No floor message is sent in a call that has ended.";
    NOT_AGREED = "floor-state.not-agreed", Error, "TS 29.380 14, RFC 3264 6", [],
        "No floor message is sent in a call whose SDP has no floor control.";
    WRONG_ROLE = "floor-state.wrong-role", Error, "TS 29.380 6.3.5, 6.4.4", [],
        "A server sends none of a participant's messages, and a participant none of a server's.";
    ACK_MISSING = "floor-state.ack-missing", Error, "TS 29.380 6.3.5.5.3, 6.4.4", [],
        "A message that asks for a Floor Ack gets one that names its type.";
    ACK_UNASKED = "floor-state.ack-unasked", Error, "TS 29.380 6.3.5.5.3, 6.4.4", [],
        "A Floor Ack names a message that asked for it.";
    ACK_SOURCE = "floor-state.ack-source", Error, "TS 29.380 6.3.5.5.3, 6.4.4", [],
        "The Source of a Floor Ack is 2 from the server and 0 from a participant.";

    UNASKED = "floor-state.unasked", Error, "TS 29.380 6.3.4.3.3, 6.3.5.4.4, 6.3.5.4.5", [],
        "Only a member whose request stands is granted the floor, denied it or queued.";
    UNANSWERED = "floor-state.unanswered", Error, "TS 29.380 6.3.4.3.3, 6.3.5.3.7, 6.3.5.4.4, 6.3.5.4.5", [],
        "A Floor Request is answered, and so is the Floor Release of a member who does not have the floor.";
    RECEIVE_ONLY = "floor-state.receive-only", Error, "TS 29.380 6.3.4.3.3",
        ["29.380/6.3.4.3.3/deny-receive-only"],
        "A receive-only member is not granted the floor.";
    TWO_HOLDERS = "floor-state.two-holders", Error, "TS 29.380 6.3.4.4.7, 6.3.5.4.4", [],
        "Without dual floor, the floor is not granted while another member has it and is not revoked.";
    PRE_EMPTION = "floor-state.pre-emption", Error, "TS 29.380 6.3.4.4.7, 6.3.5.2.2, 6.3.5.4.4", [],
        "A talker is pre-empted or overridden only for a request of pre-emptive priority.";
    GRANTED_PRIORITY = "floor-state.granted-priority", Error, "TS 29.380 6.3.4.4.2, 6.3.5.4.4",
        ["29.380/6.3.5.4.4/priority-cap"],
        "Floor Granted has a Floor Priority, and no request is granted or queued above the negotiated one.";
    GRANTED_DURATION = "floor-state.granted-duration", Error, "TS 29.380 6.3.4.4.2, 6.3.4.4.8, 6.3.6.3.2, 6.3.6.3.7", [],
        "The Duration of a grant is T2, or T12 for an override, and that of a repeated grant the same or what is left.";
    QUEUE_NOT_AGREED = "floor-state.queue-not-agreed", Error, "TS 29.380 6.3.5.4.4",
        ["29.380/6.3.5.4.4/deny"],
        "A request is queued only where both descriptions have mc_queueing.";
    CAUSE = "floor-state.cause", Error, "TS 29.380 6.3.4.3.3, 6.3.4.4.4, 6.3.5.4.4, 6.3.5.4.6", [],
        "The cause in Floor Deny and Floor Revoke is true of the call.";
    TRACK_RETURNED = "floor-state.track-returned", Error, "TS 29.380 6.3.4.4.2, 6.3.5.4.4, 6.5.4.6",
        ["29.380/6.3.4.4.2/track-info"],
        "A member gets back the Track Info of the request, and no reference of a relay's.";

    IDLE_WHILE_HELD = "floor-state.idle-while-held", Error, "TS 29.380 6.3.4.3.2, 6.3.4.4.3", [],
        "Nobody is told that the floor is idle while a member who is not revoked is talking.";
    TAKEN_BY_OTHER = "floor-state.taken-by-other", Error, "TS 29.380 6.3.4.4.2, 6.5.4.6", [],
        "Floor Taken names the one who has the floor.";
    TAKEN_UNNAMED = "floor-state.taken-unnamed", Error, "TS 29.380 6.3.4.4.2, 6.5.4.6", [],
        "Floor Taken names the talker, unless privacy applies.";
    TAKEN_TO_HOLDER = "floor-state.taken-to-holder", Warning, "TS 24.380 6.3.4.4.2, TS 29.380 6.3.5.5.9",
        ["29.380/6.3.4.4.2/taken-not-to-talker"],
        "The member who is granted the floor gets no Floor Taken for that grant.";
    NOT_TOLD = "floor-state.not-told", Error, "TS 29.380 6.3.4.3.2, 6.3.4.4.2, 6.5.4.6", [],
        "Every listening member is told when the floor is taken, and when it is free again.";
    SEQUENCE = "floor-state.sequence", Error, "TS 29.380 6.3.4.3.2, 6.3.4.4.2",
        ["29.380/6.3.4.4.2/sequence"],
        "Floor Taken and Floor Idle have a sequence number, which has gone up in each new one.";
    CALL_TYPE = "floor-state.call-type", Error, "TS 29.380 6.3.4.4.2, 6.3.5, TS 24.380 8.2.3.15", [],
        "The server shows a broadcast or a temporary group only in such a call, and otherwise lets its listeners ask.";

    REQUEST_USER = "floor-state.request-user", Error, "TS 29.380 6.4.4.4, 6.5.4.2, 6.5.4.2A",
        ["29.380/6.4.4.4/request-fields", "29.380/6.5.4.2/request-fields", "29.380/6.5.4.2A/radio-request"],
        "The device's Floor Request names the radio or member who asks, unless privacy applies.";
    REQUEST_PRIORITY = "floor-state.request-priority", Error, "TS 29.380 6.4.4.4, 6.5.4.2A",
        ["29.380/6.4.4.4/request-fields", "29.380/6.5.4.2A/radio-request"],
        "A radio's Floor Request has no higher priority than was negotiated.";
    REQUEST_TYPE = "floor-state.request-type", Error, "TS 29.380 6.4.4.4, 6.4.4.7, TS 24.380 8.2.3.15", [],
        "A radio's request shows an emergency or imminent peril, and its release a dual floor, only if there has been one.";
    REVOKE_IGNORED = "floor-state.revoke-ignored", Error, "TS 29.380 6.4.4.9", ["29.380/6.4.4.9/revoked-releases"],
        "The Floor Revoke for a radio is answered with Floor Release.";
    RELEASE_DUAL_BIT = "floor-state.release-dual-bit", Error, "TS 29.380 6.4.4.7, 6.4.4.9",
        ["29.380/6.4.4.7/release-indicator", "29.380/6.4.4.9/revoked-releases", "29.380/6.5.4.3A/radio-release"],
        "A radio's Floor Release has the dual floor bit of its grant or of the revoke.";

    RELAY_TRACK = "floor-state.relay-track", Error, "TS 29.380 6.5.4.2, 6.5.4.3, 6.5.4.4, 6.5.4.5",
        ["29.380/6.5.4.2/request-fields", "29.380/6.5.4.2/track-info-extended", "29.380/6.5.4.3/relay-release",
         "29.380/6.5.4.4/relay-position-request", "29.380/6.5.4.5/relay-ack"],
        "What a relay passes up has Track Info, with the member's queueing and a reference for that member alone.";
    RELAY_PRIORITY = "floor-state.relay-priority", Error, "TS 29.380 6.5.4.2", ["29.380/6.5.4.2/relay-request"],
        "A request that a relay passes up keeps the member's Floor Priority.";
    RELAY_GRANTS = "floor-state.relay-grants", Error, "TS 29.380 6.5.4.2, 6.5.4.6", ["29.380/6.5.4.2/relay-request"],
        "A relay grants the floor only to the member for whom the controlling function has granted it.";
    RELAY_KEEPS = "floor-state.relay-keeps", Error, "TS 29.380 6.5.4, 6.5.5",
        ["29.380/6.5.4.2/relay-request", "29.380/6.5.4.3/relay-release", "29.380/6.5.4.6/relay-granted",
         "29.380/6.5.5.3.2/relay-idle", "29.380/6.5.5.3.3/relay-taken", "29.380/6.5.5.3.6/relay-answers",
         "29.380/6.5.5.4.7/relay-revoke"],
        "A relay passes its members' requests and releases up, and the controlling function's messages down.";
    RELAY_CHANGES = "floor-state.relay-changes", Error, "TS 29.380 6.5.4, 6.5.5", [],
        "What a relay passes on keeps its cause, time, priority, place, talker and type of call.";
    RELAY_INVENTS = "floor-state.relay-invents", Error, "TS 29.380 6.5.4, 6.5.5", [],
        "A relay denies, queues, pre-empts and frees the floor only when the controlling function has.";
    RELAY_TAKEN = "floor-state.relay-taken", Error, "TS 29.380 6.5.4.6", ["29.380/6.5.4.6/taken-to-others"],
        "The Floor Taken that a relay makes of a grant does not go to the member who is granted.";
    REPORTED_TALKER = "floor-state.reported-talker", Error, "TS 24.379 6.3.4.1.3", ["24.379/10.1.1.5.2.3/merge"],
        "The INFO about a merged call's talker has that member's own SSRC, floor priority and queueing capability.";

    RADIO_SSRC = "floor-state.radio-ssrc", Error, "TS 29.380 6.3.4.3.3a, 6.3.6.2.2A, RFC 3550 8", [],
        "A radio's speech keeps one SSRC for the length of a burst.";
    SENDER_SSRC = "floor-state.sender-ssrc", Warning, "TS 24.380 8.1.2", ["29.380/8.1/sender-ssrc"],
        "A floor message has its sender's steady SSRC.";
    MULTIPLEXED_SSRC = "floor-state.multiplexed-ssrc", Error, "TS 24.380 4.3, 14.2.7", ["29.380/8.1/multiplexed-ssrc"],
        "Where both ends multiplex, a floor message has the SSRC that the peer gave in mc_floor_ssrc.";
    AUDIO_SSRC = "floor-state.audio-ssrc", Warning, "TS 24.380 8.2.5, 8.2.9", ["29.380/8.2/audio-ssrc"],
        "The speech that follows a Floor Taken has the SSRC that it announced.";
    ANSWERED_SSRC = "floor-state.answered-ssrc", Error, "TS 24.380 14.4", ["29.380/14.4/ssrc-used"],
        "A radio's first burst has the SSRC that the answer gave in mc_ssrc.";
    FLOOR_SSRC = "floor-state.floor-ssrc", Error, "TS 24.380 14.2.7, 14.3.8", ["29.380/14.3/floor-ssrc"],
        "A device that multiplexes gives each call an mc_floor_ssrc of its own, in an offer and in the answer to one.";
    LATER_OFFER = "floor-state.later-offer", Error, "TS 24.380 14.5", ["29.380/14.5/later-offer"],
        "No offer after the first has mc_granted.";
}
