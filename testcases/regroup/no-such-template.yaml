id: regroup/no-such-template
purpose: A regroup on a preconfigured group that the IWF does not have is refused, and nobody is asked.
clause: 24.379/16.2.3.1
needs: [controlling-role, preconfigured-regroup-host]
given:
  - { use: regroup-afterwards, with: { to: template, regroup: joint, template: template } }
steps:
  - { use: joint-request, with: { template: police } }
  - { expect: 480, at: dispatcher, proves: unable }
  - { never: MESSAGE, for: "${timers.quiet} * 0.25", proves: unable }
