id: private-call/automatic/to-radio
purpose: A call with automatic commencement is answered although the radio's user does nothing.
clause: 22.179/6.2.1.2
needs: [participating-role, private-call]
if: ${radio.answer-mode} == automatic
matrix:
  chosen-by:
    caller: { header: Auto }
    callee: { header: absent }
steps:
  - { send: INVITE, from: alice, to: radio, headers: { Answer-Mode: "${header}" } }
  - expect: 200
    at: alice
    sdp: { speech: present }
    proves: automatic
    checks:
      # TS 24.379 asks these of a client's answer; how far they bind an IWF is not known.
      - severity: warning
        headers:
          Contact:
            params:
              +g.3gpp.mcptt: present
              +g.3gpp.icsi-ref: { contains: "urn:urn-7:3gpp-service.ims.icsi.mcptt" }
          Require: { contains: timer }
          Session-Expires: { params: { refresher: uas } }
  - { observe: call, user: radio, is: active, optional: true, proves: automatic }
  - { never: BYE, at: alice, proves: automatic }
