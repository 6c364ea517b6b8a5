# The profile of one device. Whatever is not set here keeps its default; docs/profile.md lists every key.
# To use a line that starts with "#-", remove those two characters.
format: 1

device:
  # Where the device takes SIP. Nothing is sent until this line is in use.
#-  address: "192.0.2.10:5060"
  # udp, tcp or tls
  transport: udp
  # These appear in reports.
  name: My IWF
#-  vendor: Acme
#-  model: Gateway 2
#-  firmware: "4.10"
#-  serial: "0071"

#-lab: { name: Acme Test House, operator: Bench 3 }

network:
  # Where the harness takes SIP. Make the device send its requests for the MCPTT system here.
  listen: "0.0.0.0:5060"
  # The harness's address as the device sees it, behind NAT or in a container.
#-  announce: "198.51.100.1:5060"
  # An outbound proxy between the two.
#-  sip-core: "192.0.2.30:5060"
  # The harness makes emergency calls, so it sends only to the hosts above and to these.
#-  allow-hosts: [192.0.2.11]
  # A fixed range for RTP and floor control, to open in a firewall.
#-  media-ports: 40000-40199

# Each identity is a name in one of these domains, unless it is set further down.
domains:
  mcptt: mcptt.example.org
  iwf: iwf.example.org

# The device's public service identities.
#-services: { iwf-groups: groups, iwf-private: private, iwf-participating: participating }

# The Resource-Priority values that the device is configured with.
#-priority: { normal: mcpttp.0, imminent-peril: mcpttp.8, emergency: mcpttp.15, emergency-private: mcpttp.15 }

# Cases that need a feature which is not claimed are not applicable. `iwftest list --profile FILE` shows which.
#-features:
#-  chat-group: false
#-  call-notices: true

# Cases know users and groups by name. `iwftest provision --profile FILE` prints what the device must hold.
#-users:
#-  radio: { id: "1001" }
#-  radio-2: { id: "sip:1002@lmr.example.com", answers-by-itself: true }
#-groups:
#-  fire: { id: "2001" }
#-  short-hang: { hang-time: 10s }

# What you did not provision. Cases that need it are not applicable.
#-omit: [briefing, partner]

# How the harness makes radios act; see docs/lmr-control.md. Without it, such cases are not run.
# The other choices are `command: [python3, adapter.py]` and `adapter: manual`.
#-lmr:
#-  url: "http://192.0.2.10:8080/lmr"

# The longest wait for a message, and how early or late the device's timers may fire.
#-timers: { message: 3s, tolerance: 750ms }

# For `transport: tls`.
#-tls: { ca: ca.pem, certificate: harness.pem, key: harness.key }

# XML protection under the SPK. A secret can also be `{ file: PATH }`.
#-protection:
#-  confidentiality: true
#-  integrity: true
#-  keys:
#-    mcptt: { id: "3a1b2c4d", key: { env: IWF_SPK } }
