id: regroup/radios
purpose: The radios that a MESSAGE lists are affiliated to the regroup until another removes it.
clause: 24.379/16.2.2.4
needs: [participating-role, preconfigured-regroup]
matrix:
  of:
    users: { groups: "" }
    groups: { groups: "<groups-for-regroup><group>${police.id}</group></groups-for-regroup>" }
given:
  - { use: regroup-afterwards, with: { to: radio, by: patch, regroup: patch, template: patch-template } }
steps:
  - use: regroup-request
    with:
      <<: &patch { to: radio, by: patch, regroup: patch, template: patch-template }
      list: &radios "${groups}<users-for-regroup><user>${radio.id}</user><user>${radio-2.id}</user></users-for-regroup>"
  - { expect: 200, at: dispatcher, proves: radios }
  - { for_each: [radio, radio-2], observe: affiliations, user: "${each}", is: { contains: patch }, optional: true, proves: radios }
  - { observe: affiliations, user: radio-3, is: { not: patch }, optional: true, proves: radios }
  - { use: regroup-request, with: { <<: *patch, action: remove, list: *radios } }
  - { expect: 200, at: dispatcher, proves: radios }
  - { for_each: [radio, radio-2], observe: affiliations, user: "${each}", is: { not: patch }, optional: true, proves: radios }
