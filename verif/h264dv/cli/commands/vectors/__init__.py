"""`h264dv vectors`"""
