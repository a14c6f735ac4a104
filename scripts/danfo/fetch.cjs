module.exports = (...args) => fetch(...args);
