# The labelled request is repeated as if its response had been lost. It goes twice, so that one real loss does no harm.
fragment: answered-again
params: [request, answer]
steps:
  - resend: ${request}
  - resend: ${request}
  - { expect: repeat, of: "${answer}", proves: RFC3261/17.2/repeated-response }
