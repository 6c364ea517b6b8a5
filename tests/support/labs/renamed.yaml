# Every identity differs from the built-in one.
features: everything
floor: { priority-levels: 32, t7-floor-idle: 1s, c7-floor-idle: 5, t8-floor-revoke: 1s, t11-end-of-rtp-dual: 2s,
         t12-stop-talking-dual: 7s, t20-floor-granted: 500ms, c20-floor-granted: 3 }
domains: { mcptt: mc.county.example, iwf: p25.county.example, partner: mc.state.example }
services: { iwf-groups: gw, iwf-private: gw, iwf-participating: gw, participating: pf-1, controlling: cf-1, partner: ibcf }
priority: { normal: mcpttq.2, imminent-peril: mcpttq.9, emergency: mcpttq.14, emergency-private: mcpttq.13 }
users:
  dispatcher: { id: console.7, organisation: County Control }
  alice: { id: "+15550101", organisation: Engine & Ladder }
  bob: { id: alice, participating: pf-2 }
  carol: { id: "sip:Unit-12@elsewhere.example" }
  dave: { id: "40012" }
  outsider: { id: "4001" }
  partner: { id: trooper }
  radio: { id: "1001", participating: site-2 }
  radio-2: { id: "10012" }
  radio-3: { id: "1003" }
  radio-4: { id: bob }
groups:
  fire: { id: tg-101, controlling: "sip:fire-host@p25.county.example:5062" }
  ops: { id: tg-1010 }
  police: { id: fire, controlling: cf-2 }
  north: { id: tg-7 }
  incident: { id: regroup-1 }
