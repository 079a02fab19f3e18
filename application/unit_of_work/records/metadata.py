from sqlalchemy import MetaData

RECORDS = MetaData()
