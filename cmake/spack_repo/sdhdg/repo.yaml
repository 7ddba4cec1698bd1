repo:
  namespace: sdhdg
  api: v2.0
