"""The aggregates, which guard the rules and record events. Start with the four lifecycles:

tca.py                 a trading and clearing account
withdrawal_account.py  a bank account that money is paid to
short_code.py          a client's short code
withdrawal_order.py    an order to pay money out
"""
