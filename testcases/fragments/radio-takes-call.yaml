# A radio that is set to manual may ring although the caller has asked for an automatic answer. Its user then answers.
fragment: radio-takes-call
params: [radio]
steps:
  - if: ${radio.answer-mode} == manual
    unless: ${radio.answers-by-itself}
    steps:
      - { observe: call, user: "${radio}", is: { one_of: [ringing, active] } }
      - { lmr: answer, user: "${radio}", result: any }
