id: group-call/from-radio
purpose: A radio's call to a prearranged group of the IWF invites the affiliated members.
clause: 24.379/10.1.1.4
needs: [controlling-role]
given:
  - { use: affiliate-radio, with: { group: fire, user: radio } }
  - { use: affiliate, with: { group: fire, users: [bob, carol] } }
steps:
  - { lmr: call, user: radio, to: fire }
  - { use: member-invite, with: { group: fire, caller: radio, members: [bob, carol], proves: 24.379/10.1.1.4/from-radio } }
  - { observe: call, user: radio, is: active, proves: from-radio }
  - { never: INVITE, at: dave, proves: from-radio }
