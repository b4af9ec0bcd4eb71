"""`h264dv coverage`"""
