# Fewer users, members and rights than the cases rely on.
features: everything
omit: [partner, radio-4]
users:
  alice: { may: { imminent-peril-call: false } }
  radio-2: { may: { cancel-alert: false } }
groups:
  fire: { members: [dispatcher, alice, bob, carol, dave, radio, radio-2, radio-3] }
  ops: { members: [dispatcher, alice, radio] }
  short-hang: { disabled: true }
  north: { max-participants: 2 }
