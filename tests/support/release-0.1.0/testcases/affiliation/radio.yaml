id: affiliation/radio
purpose: The owner of a group in the MCPTT system learns that a radio has affiliated.
needs: [participating-role, affiliation]
unless: radio in ${police.affiliated}
steps:
  - { lmr: affiliate, user: radio, group: police }
  # The IWF may name the radio, or affiliate once for all of its users.
  - expect: PUBLISH
    at: police
    uri: ${police.controlling}
    headers: { Event: presence, Expires: 4294967295 }
    xml:
      type: application/pidf+xml
      paths: { "presence/@entity": "${police.id}", "presence/tuple/status/pres:affiliation": present }
    proves: 24.379/9.2.2.2/radio
