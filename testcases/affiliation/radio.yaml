id: affiliation/radio
purpose: The owner of a group in the MCPTT system learns that a radio has affiliated.
needs: [participating-role, affiliation]
# A device that affiliates once for all its radios may have done so long before.
if: ${police.affiliates-as} == ~
unless: radio in ${police.affiliated}
steps:
  - { lmr: affiliate, user: radio, group: police }
  - { expect: PUBLISH, at: police, headers: { Expires: 4294967295 }, proves: 24.379/9.2.2.2/radio }
