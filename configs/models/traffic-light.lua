return { lanes = {} }
