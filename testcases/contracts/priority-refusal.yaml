contract: priority-refusal
purpose: A controlling function's 403 to a user who lacks the right to begin or end an emergency or an alert.
lines:
  emergency:
    says: A refused emergency call has both indicators false.
    clause: TS 24.379 6.3.3.1.14
    request: { info: { emergency-ind: true } }
    info: { emergency-ind: false, alert-ind: false }
    proves: 24.379/6.3.3.1/emergency-refused
  emergency-cancel:
    says: A refused end of an emergency has emergency-ind true.
    clause: TS 24.379 10.1.1.4.7 step 7b
    request: { info: { emergency-ind: false } }
    info: { emergency-ind: true }
    proves: 24.379/6.3.3.1/emergency-cancel
  alert:
    says: A refused alert has alert-ind false.
    clause: TS 24.379 12.1.3.1 step 4a
    request: { info: { alert-ind: true, emergency-ind: absent } }
    info: { alert-ind: false }
    proves: 24.379/12.1.3.1/refused
  alert-cancel:
    says: A refused cancel of an alert has alert-ind true.
    clause: TR 24.883 112.1.3.2 step 1a
    request: { info: { alert-ind: false, emergency-ind: absent } }
    info: { alert-ind: true }
    proves: 24.883/112.1.3.2/1a-i
