export default () => ({ Q: (X) => X });
