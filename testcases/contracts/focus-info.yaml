contract: focus-info
purpose: A controlling function's INFO with mcptt-info, such as the list of members who did not acknowledge.
lines:
  package:
    says: Info-Package is that of mcptt-info.
    clause: TS 24.379 6.3.3.1.18 step 2, 6.3.3.3
    known: user-server
    headers: { Info-Package: g.3gpp.mcptt-info }
