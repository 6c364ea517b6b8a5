id: unstoppable/listeners
purpose: During an override another radio hears whom it is set to (${listening}), and then the radio that talks on.
clause: 23.283/10.5.4
needs: [participating-role, floor-control, dual-floor]
if: ${radio-3.unstoppable}
matrix:
  listening:
    overriding: { heard: dispatcher, unheard: radio-3 }
    overridden: { heard: radio-3, unheard: dispatcher }
    both: { heard: [dispatcher, radio-3], unheard: ~ }
given:
  - lmr: configure
    group: police
    settings: { override-listening: "${listening}" }
    unless: ${police.override-listening} == ${listening}
  - { floor: police, dual: true }
  - { use: mcptt-group-call, with: { radios: [radio-3, radio] } }
  - { use: radio-takes-floor, with: { user: radio-3, server: police } }
  - { hear: radio-3, at: radio }
steps:
  - { send: Floor Request, from: dispatcher }
  - { talk: dispatcher }
  - { wait: "${timers.tolerance}" }
  - { hear: "${heard}", not: "${unheard}", at: radio, proves: note-2 }
  - { send: Floor Release, from: dispatcher }
  - { wait: "${timers.quiet} * 0.5" }
  - { hear: radio-3, at: radio, proves: note-3 }
