id: admission/unknown-service
purpose: A request for a service identity that the device does not have is refused.
needs: [controlling-role]
matrix:
  request: { invite: { method: INVITE, info: ~ }, message: { method: MESSAGE, info: { alert-ind: false } } }
# A SIP core would answer in the device's place.
unless: ${network.sip-core}
steps:
  - { send: "${method}", from: dave, to: fire, uri: "sip:no-such-service@${domains.iwf}", info: "${info}" }
  - { expect: 404, at: dave, proves: 24.379/6.3.7.1/unknown-service }
