# More users, radios and groups than the cases name. Two of the users are always affiliated.
features: all
users:
  erin: {}
  frank: {}
  grace: {}
  radio-5: { home: iwf }
groups:
  fire:
    members: &all [dispatcher, alice, bob, carol, dave, erin, frank, grace, partner, radio, radio-2, radio-3, radio-4, radio-5]
    affiliated: [erin, frank]
  ops: { members: *all, affiliated: [erin, frank] }
  north: { members: *all, affiliated: [erin, frank] }
  police: { members: *all }
  south: { members: [erin, radio-5] }
