format: 1
faults:
  - name: emergency-not-said
    breaks: 24.883/111.1.1.4.1/3a
    description: An emergency call says that it is none.
    do:
      - { sends: INVITE, info: { emergency-ind: false } }
