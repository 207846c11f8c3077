"""Private: predicting each trace from its neighbours, along slopes and band by band."""
