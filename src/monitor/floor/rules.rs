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
    RECEIVE_ONLY = "floor-state.receive-only", Error, "TS 29.380 6.3.4.3.3", [],
        "A receive-only member is not granted the floor.";
    TWO_HOLDERS = "floor-state.two-holders", Error, "TS 29.380 6.3.4.4.7, 6.3.5.4.4", [],
        "Without dual floor, the floor is not granted while another member has it and is not revoked.";
    PRE_EMPTION = "floor-state.pre-emption", Error, "TS 29.380 6.3.4.4.7, 6.3.5.2.2, 6.3.5.4.4", [],
        "A talker is pre-empted or overridden only for a request of pre-emptive priority.";
    GRANTED_PRIORITY = "floor-state.granted-priority", Error, "TS 29.380 6.3.4.4.2, 6.3.5.4.4", [],
        "Floor Granted has a Floor Priority, and no request is granted or queued above the negotiated one.";
    QUEUE_NOT_AGREED = "floor-state.queue-not-agreed", Error, "TS 29.380 6.3.5.4.4", [],
        "A request is queued only where both descriptions have mc_queueing.";
    CAUSE = "floor-state.cause", Error, "TS 29.380 6.3.4.3.3, 6.3.4.4.4, 6.3.5.4.4, 6.3.5.4.6", [],
        "The cause in Floor Deny and Floor Revoke is true of the call.";
    TRACK_RETURNED = "floor-state.track-returned", Error, "TS 29.380 6.3.4.4.2, 6.3.5.4.4, 6.5.4.6", [],
        "A member gets back the Track Info of the request, and no reference of a relay's.";

    IDLE_WHILE_HELD = "floor-state.idle-while-held", Error, "TS 29.380 6.3.4.3.2, 6.3.4.4.3", [],
        "Nobody is told that the floor is idle while a member who is not revoked is talking.";
    TAKEN_BY_OTHER = "floor-state.taken-by-other", Error, "TS 29.380 6.3.4.4.2, 6.5.4.6", [],
        "Floor Taken names the one who has the floor.";
    TAKEN_UNNAMED = "floor-state.taken-unnamed", Error, "TS 29.380 6.3.4.4.2, 6.5.4.6", [],
        "Floor Taken names the talker, unless privacy applies.";
    TAKEN_TO_HOLDER = "floor-state.taken-to-holder", Warning, "TS 24.380 6.3.4.4.2, TS 29.380 6.3.5.5.9", [],
        "The member who is granted the floor gets no Floor Taken for that grant.";
    NOT_TOLD = "floor-state.not-told", Error, "TS 29.380 6.3.4.3.2, 6.3.4.4.2, 6.5.4.6", [],
        "Every listening member is told when the floor is taken, and when it is free again.";
    SEQUENCE = "floor-state.sequence", Error, "TS 29.380 6.3.4.3.2, 6.3.4.4.2", [],
        "Floor Taken and Floor Idle have a sequence number, which has gone up in each new one.";

    REQUEST_USER = "floor-state.request-user", Error, "TS 29.380 6.4.4.4, 6.5.4.2, 6.5.4.2A", [],
        "The device's Floor Request names the radio or member who asks, unless privacy applies.";
    REQUEST_PRIORITY = "floor-state.request-priority", Error, "TS 29.380 6.4.4.4, 6.5.4.2A", [],
        "A radio's Floor Request has no higher priority than was negotiated.";
    REVOKE_IGNORED = "floor-state.revoke-ignored", Error, "TS 29.380 6.4.4.9", [],
        "The Floor Revoke for a radio is answered with Floor Release.";
    RELEASE_DUAL_BIT = "floor-state.release-dual-bit", Error, "TS 29.380 6.4.4.7, 6.4.4.9", [],
        "A radio's Floor Release has the dual floor bit of its grant or of the revoke.";

    RELAY_TRACK = "floor-state.relay-track", Error, "TS 29.380 6.5.4.2, 6.5.4.3, 6.5.4.4", [],
        "What a relay passes up has Track Info, with the member's queueing and a reference for that member alone.";
    RELAY_PRIORITY = "floor-state.relay-priority", Error, "TS 29.380 6.5.4.2", [],
        "A request that a relay passes up keeps the member's Floor Priority.";
    RELAY_GRANTS = "floor-state.relay-grants", Error, "TS 29.380 6.5.4.2, 6.5.4.6", [],
        "A relay grants the floor only to the member for whom the controlling function has granted it.";
    RELAY_KEEPS = "floor-state.relay-keeps", Error, "TS 29.380 6.5.4, 6.5.5", [],
        "A relay passes its members' requests and releases up, and the controlling function's messages down.";
}
