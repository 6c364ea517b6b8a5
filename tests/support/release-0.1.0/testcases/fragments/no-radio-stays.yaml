# For cases that count a call's participants.
fragment: no-radio-stays
params: [group]
steps:
  - for_each: [radio, radio-2, radio-3, radio-4]
    if: ${each} in ${group.affiliated}
    inconclusive: a radio that is always affiliated would stay in the call, and change the count
