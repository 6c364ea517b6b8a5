id: temporary-group/group-document/disabled-group
purpose: A call to a disabled group is refused, and nobody is invited.
clause: 24.379/10.1.1.4
# The group is not regrouped, and only a controlling function has to make this check.
needs: [controlling-role]
steps:
  - { send: INVITE, from: alice, to: closed }
  - any_order:
      - { expect: 403, at: alice, warning: 115, proves: [admission, 24.379/6.3.5.2/group-checks] }
      - { never: INVITE, proves: admission }
