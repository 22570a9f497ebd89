"""Small MDL backups, written by hand."""

ORDERS = """ChannelNo,ApplSeqNum,MDStreamID,SecurityID,SecurityIDSource,Price,OrderQty,Side,TransactTime,\
OrdType,LocalTime,SeqNo
2011,1,011,000001,102 ,9.110,300,49,09:30:00.010,50,09:30:00.015,1
2011,2,011,000001,102 ,9.120,500,50,09:30:00.020,50,09:30:00.025,2
2011,4,011,000001,102 ,0.000,100,49,09:30:00.040,85,09:30:00.045,3
"""
TRADES = """ChannelNo,ApplSeqNum,MDStreamID,BidApplSeqNum,OfferApplSeqNum,SecurityID,SecurityIDSource,LastPx,\
LastQty,ExecType,TransactTime,LocalTime,SeqNo
2011,3,011,0,2,000001,102 ,0.000,500,52,09:30:00.030,09:30:00.090,1
"""


def write(folder, **files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        path = folder / (name + (".csv" if isinstance(content, str) else ".bin"))
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return folder
